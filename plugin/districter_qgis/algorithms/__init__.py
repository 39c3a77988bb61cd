"""The Processing provider. Names of algorithms, parameters and outputs are public promises."""
