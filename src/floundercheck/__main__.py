from floundercheck.cli.main import start

start()
