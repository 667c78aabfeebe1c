<?php
class Tool { function where() { return __CLASS__; } static function kind() { return 'static'; } }
$name = 'min'; $tool = new Tool; $method = 'where'; $static = 'kind';
echo call_user_func($name, 4, 3), $name(4, 3), call_user_func(array($tool, $method)), $tool->$method(), "\n";
echo call_user_func(array('Tool', $static)), tool::$static(), "\n";
