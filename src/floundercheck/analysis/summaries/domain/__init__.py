"""The abstract domain of the summaries: what is known of terms at one moment of a run."""
