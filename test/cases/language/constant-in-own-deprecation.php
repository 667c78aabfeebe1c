<?php
// A deprecation message that names its own constant is reported once, however the constant is read.
#[Deprecated(OLD)]
const OLD = 'use NEW';
echo OLD, "\n";
echo constant('OLD'), "\n";
