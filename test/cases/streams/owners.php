<?php
class Owned {
    public $context;
    function stream_metadata($path, $option, $value) { echo "$path $option ", json_encode($value), "\n"; return true; }
}
stream_wrapper_register('owned', Owned::class);
foreach ([7, 'somebody'] as $owner) var_dump(chown('owned://a', $owner), chgrp('owned://a', $owner));
var_dump(chown(__FILE__, fileowner(__FILE__)), chgrp(__FILE__, filegroup(__FILE__)));
var_dump(chown(__FILE__, 'no such user'), chgrp('no such file', 0));
