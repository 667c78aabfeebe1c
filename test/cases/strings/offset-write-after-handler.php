<?php
// The warning about the offset runs a handler, which takes the string away before it is written to.
foreach ([null, 7, [1], 'other'] as $replacement) {
    set_error_handler(function ($level, $message) use ($replacement) {
        echo $message, "\n";
        $GLOBALS['text'] = $replacement;
    });
    $text = str_repeat('ab', 2);
    $text[$missing] = 'x';
    echo json_encode($text), "\n";
}
