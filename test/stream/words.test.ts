import { expect, test } from '@jest/globals';
import { wordsOf } from '../../stream/state/words.ts';

test.each([
  ['A fast, FAST parser for the web.', 'fast parser web'],
  ["Google's real-time API (v2), since 2019", 'google real time api v2'],
  ['Bindings for C++, C#, C and R', 'bindings c++ c# c r'],
  ['AI tools for an OS, with CI', 'ai tools os ci'],
  [':phone: See https://example.org/docs 🚀 std::vector::size', 'see std vector size'],
  ['Straße STRASSE und Café cafe\u0301', 'strasse café'],
  ['ΟΔΟΣ οδος', 'οδος'],
  ['İSTANBUL istanbul', 'istanbul'],
  ['ＦＵＬＬ width', 'full width'],
  ['Быстрый ПАРСЕР для сайта', 'быстрый парсер сайта'],
  ['Sistema de gestão para la escuela', 'sistema gestão escuela'],
  ['一个简单的Python爬虫', '简单 python 爬虫'],
  ['機械学習のライブラリ', '機械 学習 ライブラリ'],
  ['알고리즘 공부', '알고리즘 공부'],
  ['हिन्दी का शब्दकोश', 'हिन्दी शब्दकोश'],
  ['مكتبة في البرمجة', 'مكتبة البرمجة'],
  ['constructor __proto__', 'constructor proto'],
  [`${'x'.repeat(65)} short`, 'short'],
])('%s', (description, words) => {
  expect([...wordsOf(description)].join(' ')).toBe(words);
});
