"""Jupyter's own test suite for kernels, with a sample for each feature that dtor offers."""
import unittest

import jupyter_kernel_test


class DtorTests(jupyter_kernel_test.KernelTests):
    kernel_name = "dtor"
    language_name = "php"
    file_extension = ".php"

    code_hello_world = 'echo "hello, world";'
    code_stderr = 'fwrite(STDERR, "oops");'
    code_generate_error = 'throw new Exception("oops");'
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "1 < 2", "result": "true"}]
    code_display_data = [
        {"code": 'Dtor\\html("<b>bold</b>");', "mime": "text/html"},
        {"code": "$object = new stdClass;\n%graph", "mime": "text/html"},
        {"code": "$object = new stdClass;\n%refcount $object", "mime": "application/vnd.dtor+json"},
    ]
    completion_samples = [{"text": "str_repe", "matches": ["str_repeat"]}, {"text": "%refc", "matches": ["%refcount"]}]
    code_inspect_sample = "strlen"
    complete_code_samples = ["1", "echo 1;", "function f() {}", "%who"]
    incomplete_code_samples = ["function f() {", 'echo "open', "[1,"]
    invalid_code_samples = ["1 +* 2;", "}"]
    code_history_pattern = "6*7"
    supported_history_operations = ("tail", "range", "search")


class WelcomeTests(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "dtor"
    support_iopub_welcome = True


if __name__ == "__main__":
    unittest.main()
