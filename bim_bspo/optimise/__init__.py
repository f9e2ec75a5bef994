"""The discrete optimiser. It sees a cost matrix and knows nothing of radio or geometry."""
