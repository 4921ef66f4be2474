import signal

# A shell starts background jobs with Ctrl-C ignored. The tests that send it need it heard, here and in child processes.
signal.signal(signal.SIGINT, signal.default_int_handler)
