// The fixed part of the scanner's memory. It is small, so that it stays in the processor's cache.

export const INPUT_BYTES: u32 = 128 << 10;
/** The shortest plain line has four bytes. */
export const MAX_EDGES: u32 = INPUT_BYTES / 4;
/** Ids are looked up this many at a time, so that their cache misses overlap. */
export const BLOCK_IDS: u32 = 512;
export const TOKEN_BYTES: u32 = 16;
/** Loads are wide and run past the end of what they read. */
export const PADDING: u32 = 64;

export const INPUT: u32 = 1024;
/** The lengths of the ids in `INPUT`, when they are not lines. */
export const LENGTHS: u32 = INPUT + INPUT_BYTES + PADDING;
export const PAIRS: u32 = LENGTHS + MAX_EDGES * 4;
export const WEIGHTS: u32 = PAIRS + MAX_EDGES * 8;
export const TOKENS: u32 = WEIGHTS + MAX_EDGES * 8;
export const TOKENS_END: u32 = TOKENS + BLOCK_IDS * TOKEN_BYTES;
/** Decimal text of one block of integers. */
export const DIGITS: u32 = TOKENS_END;
export const FIXED_BYTES: u32 = DIGITS + BLOCK_IDS * 20 + PADDING;
