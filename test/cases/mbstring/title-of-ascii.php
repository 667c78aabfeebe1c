<?php
// Which ASCII characters go on with a word, and which end it.
for ($code = 1; $code < 128; $code++) echo bin2hex(mb_convert_case('aB' . chr($code) . 'cD ' . chr($code) . 'e', MB_CASE_TITLE)), "\n";
