"""Starting runs. A worker claims one, and watches over the process that executes it."""
