"""The BLASTP engine: options, stages and statistics."""
