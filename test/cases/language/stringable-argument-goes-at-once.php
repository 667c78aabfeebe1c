<?php
class Text {
    function __construct(private string $text, private bool $isLoud = true) {}
    function __toString() { return $this->text; }
    function __destruct() { if ($this->isLoud) echo "$this->text gone\n"; }
}

try {
    str_repeat(new Text('ab'), -1);
} catch (ValueError $error) {
    var_dump($error->getTrace()[0]['args']);
}

// Often enough for a built-in's fast way in.
for ($i = 0; $i < 300; $i++) {
    $isLast = $i === 299;
    preg_replace_callback('/a/', fn () => $isLast && print "callback\n", new Text('a', $isLast));
    $kept = new Text('kept', $isLast);
    str_pad($kept, 9, new Text('-', $isLast));
}
echo "end\n";
