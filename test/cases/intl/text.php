<?php
foreach (['', "a\r\nb", "e\u{301}é", "\u{feff}ﬁ½", '👨‍👩‍👧🇫🇷', "\xff"] as $text) {
    foreach ([Normalizer::NFC, Normalizer::FORM_D, Normalizer::NFKC, Normalizer::NFKD] as $form) {
        echo json_encode([normalizer_normalize($text, $form), Normalizer::isNormalized($text, $form)]);
    }
    echo json_encode(grapheme_strlen($text)), "\n";
}
foreach ([[1], [-2], [1, 1], [0, -1], [-9, 2], [9], [2, -3], [1, 0]] as $range) echo json_encode(grapheme_substr("e\u{301}日b🇫🇷", ...$range));
try { Normalizer::normalize('a', 3); } catch (ValueError $e) { echo $e->getMessage(), "\n"; }
