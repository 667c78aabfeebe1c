<?php
enum Level: int {
    case Low =
        MISSING;
}

try {
    Level::Low;
} catch (Error $error) {
    echo $error->getLine(), ': ', $error->getMessage(), "\n", $error->getTraceAsString(), "\n";
}
