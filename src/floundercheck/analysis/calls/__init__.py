"""What is known of each call when it is made, and the program specialised on that."""
