<?php
ini_set("display_errors", "0");
register_shutdown_function(function () { echo error_get_last()["message"], ", line ", error_get_last()["line"], "\n"; });
set_error_handler(function ($no, $text, $file, $line) { echo "$text, line $line\n"; });
function attempt($code) {
    try {
        $code();
    } catch (Error $error) {
        echo $error->getMessage(), ', line ', $error->getLine(), "\n";
    }
}
class Pair {
    public int $count = 0;
    function __construct($a = null, $b = null) {}
    static function make($a, $b) {}
    private function hidden($a, $b) {}
    function open($a, $b) {}
    function calls() {
        $this->hidden(
            1,
            $private
        );
        $this->open(
            1,
            $public
        );
        self::make(
            1,
            $own
        );
    }
}
new Pair(
    1,
    $new
);
Pair::make(
    1,
    $static
);
(new Pair)->calls();
early(
    1,
    $below
);
function early($a, $b) {}
early(
    1,
    $above
);
early(
    a: 1,
    b: $named
);
attempt(function () {
    $pair = new Pair;
    $pair
        ->count =
        'x';
});
attempt(fn () => abs(
    1
) + max(
    [],
    []
));
function defaults(
    #[Marked]
    $list = [
        1,
        MISSING,
        2,
    ],
) {}
attempt(defaults(...));
function typed(
    #[Marked]
    int $number,
) {}
try {
    typed('x');
} catch (TypeError $error) {
    echo 'parameter, line ', $error->getLine(), "\n";
}
eval('$list = [
    "a" =>
        1,
    [] => 2,
];');
