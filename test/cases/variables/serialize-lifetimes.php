<?php
class Sleeper {
    public $inner;
    function __construct(public $name) {}
    function __wakeup() {
        echo "wake $this->name\n";
        if ($this->name === 'bad') throw new Exception('refused');
    }
    function __destruct() { echo "destruct $this->name\n"; }
}
class Wrapper {
    function __serialize() { return [new Sleeper('temporary'), $this]; }
    function __unserialize($data) { echo 'data: ', count($data), "\n"; }
}
function sleeper($name, $inner = 'N;') {
    return sprintf('O:7:"Sleeper":2:{s:4:"name";%ss:5:"inner";%s}', serialize($name), $inner);
}

echo "-- inner objects wake first\n";
unserialize(sleeper('outer', sleeper('inner')));
echo "-- an overwritten element still wakes\n";
$kept = unserialize('a:2:{i:0;' . sleeper('first') . 'i:0;' . sleeper('second') . '}');
echo "-- an object that never woke is not destructed\n";
try {
    unserialize('a:3:{i:0;' . sleeper('good') . 'i:1;' . sleeper('bad') . 'i:2;' . sleeper('late') . '}');
} catch (Exception $exception) {
    echo $exception->getMessage(), "\n";
}
unserialize(sleeper('cut', sleeper('whole') . '?') . '!');
echo "-- what __serialize makes lives until the end\n";
$text = serialize(new Wrapper);
unserialize($text);
echo "-- end\n";
