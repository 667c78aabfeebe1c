<?php
interface Named { public string $name { get; } }
trait Runs { abstract function run(); }
abstract class Job { abstract function start(); abstract function stop(); }
class Nightly extends Job implements Named { use Runs; }
