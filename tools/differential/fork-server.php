<?php
// Starting PHP takes ten times as long as a generated program runs. So for each line on stdin this forks, and the child
// goes on to the auto_append_file, as a top-level script. The parent then prints that line, and how the child ended.
// It leaves the child no variable, function, object or possible root.
(function () {
    while (($marker = fgets(STDIN)) !== false) {
        if (pcntl_fork() === 0) return pcntl_alarm((int) getenv('TIME_LIMIT_SECONDS'));
        pcntl_wait($status);
        echo trim($marker), pcntl_wifexited($status) ? pcntl_wexitstatus($status) : 'killed', "\n";
    }
    exit;
})();
