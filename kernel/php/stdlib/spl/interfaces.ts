import { builtinClass } from '../declare.ts';

builtinClass('interface RecursiveIterator extends Iterator')
  .members('public function hasChildren(): ~bool;')
  .members('public function getChildren(): ~?RecursiveIterator;');

builtinClass('interface OuterIterator extends Iterator').members('public function getInnerIterator(): ~?Iterator;');

builtinClass('interface SeekableIterator extends Iterator').members('public function seek(int $offset): ~void;');

builtinClass('interface SplObserver').members('public function update(SplSubject $subject): ~void;');

builtinClass('interface SplSubject')
  .members('public function attach(SplObserver $observer): ~void;')
  .members('public function detach(SplObserver $observer): ~void;')
  .members('public function notify(): ~void;');
