/** Starts `floundercheck server` once a Prolog file is open. All the analysis is the server's. */

import { homedir } from "node:os";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { isProlog } from "./language";
import { findProgram } from "./program";

const NAME = "floundercheck";
const HOW_TO_INSTALL = 'Install it with "pipx install ." in its source folder, or set floundercheck.path.';

let client: LanguageClient | undefined;
let isWanted = false; // a Prolog file has been opened
let lastStart = Promise.resolve();

export function activate(context: vscode.ExtensionContext): void {
  const { workspace } = vscode;
  const log = vscode.window.createOutputChannel(NAME, { log: true });
  const switched = new Set<string>(); // a file is switched only once, so that the user can switch it back

  const restart = () => {
    lastStart = lastStart.then(deactivate).then(() => start(log));
  };
  const notice = (document: vscode.TextDocument) => {
    if (document.languageId === "prolog" && !isWanted) {
      isWanted = true;
      restart();
    } else if (isMistakenForPerl(document) && !switched.has(document.fileName)) {
      switched.add(document.fileName);
      void vscode.languages.setTextDocumentLanguage(document, "prolog");
    }
  };
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand(`${NAME}.restart`, restart),
    workspace.onDidOpenTextDocument(notice),
    workspace.onDidSaveTextDocument(notice),
    // A change of language closes and reopens the document at once. Only a real close forgets it.
    workspace.onDidCloseTextDocument((each) => each.isClosed && switched.delete(each.fileName)),
    workspace.onDidGrantWorkspaceTrust(() => isWanted && restart()),
    workspace.onDidChangeConfiguration(
      (change) => isWanted && change.affectsConfiguration(`${NAME}.path`) && restart(),
    ),
  );
  workspace.textDocuments.forEach(notice);
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  await stopping?.dispose().catch(() => {}); // it fails if the server has already died
}

function isMistakenForPerl(document: vscode.TextDocument): boolean {
  return (
    document.languageId === "perl" &&
    /\.pl$/i.test(document.fileName) &&
    vscode.workspace.getConfiguration(NAME, document).get("detectProlog", true) &&
    isProlog(document.getText())
  );
}

async function start(log: vscode.LogOutputChannel): Promise<void> {
  const { isTrusted, workspaceFolders = [] } = vscode.workspace;
  const folders = workspaceFolders.map((folder) => folder.uri.fsPath);
  const configured = vscode.workspace.getConfiguration(NAME).get("path", "");
  const home = homedir();
  const command = findProgram({ configured, folders, isTrusted, home, searchPath: process.env.PATH ?? "" });
  if (!command) {
    const where = isTrusted ? "" : " outside this workspace, which is not trusted";
    void offerHelp(`The program ${configured || NAME} was not found${where}. ${HOW_TO_INSTALL}`);
    return;
  }
  log.info(`Starting ${command}`);
  // The shims of pyenv and asdf let files in the working folder choose the program that they start.
  const cwd = (isTrusted && folders[0]) || home;
  client = new LanguageClient(
    NAME,
    { command, args: ["server"], options: { cwd } },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "prolog" })),
      outputChannel: log,
    },
  );
  await client.start().catch(() => {}); // the client itself tells the user why it failed
}

async function offerHelp(message: string): Promise<void> {
  const choice = await vscode.window.showErrorMessage(message, "Try again", "Open settings");
  if (choice === "Try again") await vscode.commands.executeCommand(`${NAME}.restart`);
  if (choice === "Open settings") await vscode.commands.executeCommand("workbench.action.openSettings", NAME);
}
