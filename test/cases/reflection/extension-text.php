<?php
echo preg_replace('/#\d+ json version \S+/', '', new ReflectionExtension('json'));
var_dump(new ReflectionExtension('spl')->getDependencies());
new ReflectionExtension('ctype')->info();
