"""Pictures. matplotlib is imported only to draw."""

from milp_contract.files.plots.plotting import plot, save_plot
from milp_contract.files.plots.saving import check_picture_path

__all__ = ["check_picture_path", "plot", "save_plot"]
