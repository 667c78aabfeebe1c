<?php
printf("[%5s] [%-5s] [%'*8.3s] [%05d] [%-05d] [%+d] [%u]\n", 'ab', 'ab', 'abcdef', -42, 42, 0, -1);
printf("[%.2f] [%.0f] [%08.2f] [%.3e] [%g] [%G] [%.30f] [%.0f]\n", 0.125, 2.5, -1.5, 12345.678, 0.00001234, 1e20, 0.1, 1e22);
printf("[%x] [%X] [%o] [%b] [%c] [%%] [%2\$s] [%*.*f]\n", 255, -1, 8, 5, 65, 7, 2, M_PI);
foreach ([['%d %d', 1], ['%z', 1], ['%0$s', 1], ['%*d', 'a', 1], ['%', 1]] as $arguments) {
    try {
        sprintf(...$arguments);
    } catch (Error $error) {
        echo get_class($error), ': ', $error->getMessage(), "\n";
    }
}

var_dump(sscanf('age: 25 0x1f 1.5e3 abc-def', 'age: %d %i %f %[a-c]-%2s%n'), sscanf('', '%d'));
var_dump(sscanf('7 x', '%d %d', $first, $second), $first, $second);
print_r(str_getcsv(' "a""b" ,c\\"d,,"e\\"f","open', escape: '\\'));

echo bin2hex($packed = pack('nvJcA3Z3H3gE', 1, 2, PHP_INT_MAX, -1, 'a', 'abc', 'f0a', 1.5, -2.0)), "\n";
print_r(unpack('nbig/vlittle/Jlong/cbyte/A3padded/Z3ended/H3hex/gsingle/Edouble', $packed));
var_dump(unpack('C*', 'ab'), unpack('N', 'ab'));
