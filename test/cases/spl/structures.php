<?php
function attempt(Closure $body) { try { echo json_encode($body()), "\n"; } catch (Throwable $e) { echo $e::class, ': ', $e->getMessage(), "\n"; } }
$list = new SplDoublyLinkedList;
foreach ([1, 2, 3] as $n) $list[] = $n;
$list->add(1, 'added');
$list->unshift(0);
unset($list[3]);
attempt(fn() => [$list->toArray(), $list->top(), $list->bottom(), isset($list[4]), serialize($list), $list->serialize()]);
$list->setIteratorMode(SplDoublyLinkedList::IT_MODE_LIFO);
attempt(fn() => [iterator_to_array($list), $list[0]]);
attempt(fn() => $list[9]);
attempt(fn() => (new SplQueue)->dequeue());
attempt(fn() => (new SplStack)->setIteratorMode(SplDoublyLinkedList::IT_MODE_FIFO));

$queue = new SplPriorityQueue;
foreach (str_split('abcdefg') as $n => $letter) $queue->insert($letter, $n % 2);
attempt(fn() => implode(iterator_to_array(clone $queue)));
$queue->setExtractFlags(SplPriorityQueue::EXTR_BOTH);
attempt(fn() => [$queue->extract(), count($queue), unserialize(serialize($queue))->top()]);

class Fragile extends SplMinHeap { function compare($a, $b): int { throw new Exception('cannot compare'); } }
$heap = new Fragile;
attempt(fn() => [$heap->insert(1), $heap->insert(2)]);
attempt(fn() => $heap->top());
attempt(fn() => [$heap->recoverFromCorruption(), count($heap)]);
print_r($heap);

$fixed = SplFixedArray::fromArray([2 => 'c', 0 => 'a']);
attempt(fn() => [$fixed, isset($fixed[1]), $fixed['2'], serialize($fixed), iterator_to_array($fixed->getIterator())]);
attempt(fn() => $fixed[3] = 1);
attempt(fn() => $fixed['x']);
attempt(fn() => $fixed[] = 1);
var_dump($fixed);

$storage = new SplObjectStorage;
[$a, $b] = [new stdClass, new stdClass];
$storage[$a] = 'first';
$storage[$b] = $a;
$other = clone $storage;
unset($other[$a]);
attempt(fn() => [serialize($storage), $storage->serialize(), $storage == $other, $storage->removeAll($other)]);
attempt(fn() => $storage[$b]);
attempt(fn() => $storage->contains($a));
var_dump($storage);
class ByClass extends SplObjectStorage { function getHash($object): string { return $object::class; } }
$byClass = new ByClass;
attempt(fn() => [$byClass[$a] = 1, $byClass[$b] = 2, count($byClass), $byClass[$a]]);
