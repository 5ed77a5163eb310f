"""The page "After the model is built": its twin, with a planted drift, and its exhibits."""

from creditbook.cases.after_the_model import plots, sentences, tables
from creditbook.cases.after_the_model.parameters import check_parameters
from creditbook.cases.after_the_model.twin import VARIABLES, planted, twin_book

__all__ = ["VARIABLES", "check_parameters", "planted", "plots", "sentences", "tables", "twin_book"]
