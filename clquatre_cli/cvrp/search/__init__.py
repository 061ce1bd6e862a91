"""All of routing's compiled code: the paper's decoders, and the refinement."""
