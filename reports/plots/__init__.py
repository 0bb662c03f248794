"""Pictures of plans and searches. Only these modules import Matplotlib."""
