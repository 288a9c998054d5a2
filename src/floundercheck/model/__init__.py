"""Reading, checking and writing the models, types and modes of the model language."""
