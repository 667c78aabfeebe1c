<?php
declare(strict_types=1);
namespace App\Model;
use Countable, Traversable as Each;
use App\{Base, function helper, const LIMIT as MAX,};
#[Marker] const TOP = 1, NEXT = TOP + 1;

/** A shape. */
#[Entity(table: 'shapes'), Cached(1, [2])]
abstract class Shape extends Base implements Countable, \JsonSerializable {
    use Named, Sized { Named::label insteadof Sized; Sized::label as protected caption; size as area; }
    final public const int SIDES = 0, list = 1;
    public static ?self $last = null, $first;
    public private(set) (Countable&Each)|null $parts = null;
    public string $name = 'shape' { get => ucfirst($this->name); final set(string $value) { $this->name = $value; } }
    public function __construct(protected readonly int|float $size = 1, public array $tags = [] { get => []; }) {}
    abstract protected static function &make(Countable&Each $from, &$into, mixed ...$rest): static;
}
interface Sided extends Countable { public int $sides { get; } }
trait Named { var $label; function label(): string { return __TRAIT__; } }
enum Suit: string implements Sided { case Hearts = 'h'; const Wild = self::Hearts; }
readonly class Point {}
function &pick(callable $by, #[\SensitiveParameter] array &$from = array(1, 'k' => 2),): never { exit(1); }
__halt_compiler(); { data
