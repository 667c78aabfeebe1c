<?php
require 'Twig/autoload.php';

final class Product
{
    public function __construct(public string $name, private float $price, public array $tags = []) {}
    public function getPrice(): float { return $this->price; }
    public function __destruct() { echo "freed $this->name\n"; }
}

function shout(string $text): string { return "$text!"; }

$twig = new Twig\Environment(new Twig\Loader\ArrayLoader([
    'layout.html' => "<title>{% block title %}Shop{% endblock %}</title>\n{% block body %}{% endblock %}\n{% include 'footer.html' with {year: 2021} %}",
    'footer.html' => '<footer>{{ year }} {{ "2021-03-04 05:06"|date("D, j M Y") }} {{ missing|default("n/a") }}</footer>',
    'macros.html' => '{% macro price(amount, unit = "€") %}{{ amount|number_format(2, ",", ".") }} {{ unit }}{% endmacro %}',
    'list.html' => <<<'TWIG'
        {% extends 'layout.html' %}
        {% import 'macros.html' as show %}
        {% block title %}{{ parent() }}: {{ heading|title }}{% endblock %}
        {% block body %}
        {% for product in products|filter(p => p.price > 1)|sort((a, b) => b.price <=> a.price) %}
          {{ loop.index }}/{{ loop.length }} {{ product.name|upper }} {{ show.price(product.price) }} {{ product.tags|join(', ', ' and ') ?: '-' }}
        {% else %}nothing{% endfor %}
        {% set total = products|reduce((sum, p) => sum + p.price, 0) %}
        {% apply spaceless %}<b> <i>{{ "Total: #{total|round(1)}" }}</i> </b>{% endapply %}
        <script>{{ heading|e('js') }} {{ (1..5)|batch(2)|json_encode|raw }} {{ heading|shout }} {{ heading matches '/^f/' ? 'yes' }}</script>
        {% endblock %}
        TWIG,
    'broken.html' => "line one\n{% for x in %}",
    'typo.html' => '{{ 1|uper }}',
]));
$twig->addFilter(new Twig\TwigFilter('shout', 'shout'));

echo $twig->render('list.html', [
    'heading' => 'fruit & <véges>',
    'products' => [new Product('Äpfel', 1234.5, ['red', 'sweet', 'crisp']), new Product('Pea', 0.2), new Product('Leek "XL"', 2.75)],
]), "\n";

foreach (['broken.html', 'typo.html', 'absent.html'] as $name) {
    try {
        $twig->render($name);
    } catch (Twig\Error\Error $e) {
        echo $e::class, ': ', $e->getMessage(), "\n";
    }
}
