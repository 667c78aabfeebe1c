<?php
abstract class Legacy_Record
{
    protected function table(): string { return strtolower(strtr(static::class, '\\', '_')); }
}
