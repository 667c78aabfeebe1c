"""Types into `jupyter console` on a pseudo-terminal, and prints what it shows."""
import sys

import pexpect

console = pexpect.spawn(sys.executable, ["-m", "jupyter_console", "--kernel=dtor", "--simple-prompt"], encoding="utf8", timeout=120)
console.logfile_read = sys.stdout
console.expect_exact("In [1]:")
console.sendline("function twice($n) { return 2 * $n; }")
console.expect_exact("In [2]:")
console.sendline("twice(21)")
console.expect_exact("In [3]:")
console.sendeof()
if console.expect([r"\(\[y\]/n\)", pexpect.EOF]) == 0:
    console.sendline("y")
    console.expect(pexpect.EOF)
console.close()
sys.exit(console.exitstatus)
