import stopword from 'stopword';
import { STREAM_STATUS_BOUNDS } from '../../api/stream-status.ts';

const LINK_OR_EMOJI_CODE = /https?:\/\/[!-~]+|(?<![\w:]):[a-z0-9_+-]+:(?![\w])/g;
const WORD = /[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}]|['\u200c](?=\p{L}))*(?:\+\+|#(?!\w))?/gu;
const WRITTEN_WITHOUT_SPACES =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const CARRIES_MEANING = /\p{L}.|.\p{L}|\p{sc=Han}|\p{sc=Hangul}|^[cr]$/u;

// More lists in Latin letters would take words that mean something in English.
const STOP_WORD_LISTS = [
  ...(['eng', 'spa', 'por', 'fra', 'deu', 'rus', 'ukr', 'ell'] as const),
  ...(['zho', 'jpn', 'kor', 'tha', 'ara', 'fas', 'heb', 'hin', 'ben'] as const),
];
const MORE_STOP_WORDS = `its not no so just than via will when why she us etc don't can't i'm i've you're 一个 是 了`;
const TECHNICAL_TERMS = new Set(
  'ai ci c r os tag tags war hat man mit uno gut rest ende'.split(' '),
);

const STOP_WORDS: ReadonlySet<string> = new Set(
  [...STOP_WORD_LISTS.flatMap((list) => stopword[list]), ...MORE_STOP_WORDS.split(' ')]
    .map(foldCase)
    .filter((word) => !TECHNICAL_TERMS.has(word)),
);

const DICTIONARY = new Intl.Segmenter('en', { granularity: 'word' });

/** The distinct words of a description in any script, case folded, without stop words. */
export function wordsOf(description: string): Set<string> {
  const words = new Set<string>();
  for (const run of foldCase(description).replace(LINK_OR_EMOJI_CODE, ' ').match(WORD) ?? []) {
    for (const piece of WRITTEN_WITHOUT_SPACES.test(run) ? splitByDictionary(run) : [run]) {
      const word = piece.endsWith("'s") ? piece.slice(0, -2) : piece;
      if (isWorthCounting(word)) words.add(word);
    }
  }
  return words;
}

/** Through upper case, so that `ß` meets `SS` and both Greek sigmas meet. */
function foldCase(text: string): string {
  const folded = text.normalize('NFKC').toLowerCase().toUpperCase().toLowerCase();
  return folded.replaceAll('i\u0307', 'i').replaceAll('’', "'").normalize('NFC');
}

function splitByDictionary(run: string): string[] {
  return Array.from(DICTIONARY.segment(run), ({ segment }) => segment);
}

function isWorthCounting(word: string): boolean {
  return (
    word.length <= STREAM_STATUS_BOUNDS.wordLength &&
    !STOP_WORDS.has(word) &&
    CARRIES_MEANING.test(word)
  );
}
