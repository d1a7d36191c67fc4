import sys
import threading

from eldlab.algorithms.outside.in_process import silenced


def test_two_threads_that_silence_a_library_leave_the_output_as_it_was():
    output = sys.stdout
    second_began = threading.Event()
    first_ended = threading.Event()

    def outlast_the_first():
        with silenced():
            second_began.set()
            first_ended.wait()

    second = threading.Thread(target=outlast_the_first)
    with silenced():
        second.start()
        second_began.wait(timeout=0.2)  # it cannot, if the two are kept apart
    first_ended.set()
    second.join()

    assert sys.stdout is output
