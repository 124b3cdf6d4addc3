"""Carries reviewers' decisions over a load that replaces their round."""

from pgedb.loaders.carried_review.decisions import CarriedReview

__all__ = ["CarriedReview"]
