"""Hands the shipped certificates to the code that checks them."""

from spec.proof.meshes import cell_theorems, classification, theorems
from spec.proof.meshes.barriers import BoxCertificate
from spec.proof.meshes.cells import CellCertificate
from spec.search import store


def proved(name: str) -> BoxCertificate:
    """The certificate of this theorem, checked."""
    return theorems.proved(name, store.load)


def classify(degree: int, dim: int, boundary_rows: bool) -> classification.Classification:
    """For which N is Q^degree monotone on N^dim square cells?"""
    return classification.classify(degree, dim, boundary_rows, store.load)


def proved_on_one_cell(name: str) -> CellCertificate:
    """The certificate of this theorem about one cell, checked."""
    return cell_theorems.proved(name, store.load_cell)
