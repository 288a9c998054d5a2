"""Loading files as Prolog would: directives, modules and delay declarations."""
