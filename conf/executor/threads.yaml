# All cores of this machine.
name: threads
