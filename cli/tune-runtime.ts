import { setFlagsFromString } from 'node:v8';

/**
 * Node can hang at exit: it waits for a compiler's thread, which waits for a collection that the
 * main thread will never run. These work only at the start, so the Dockerfile repeats them.
 */
export const NO_COMPILER_THREADS = ['--no-concurrent-recompilation', '--no-concurrent-sparkplug'];

const FLAGS = [
  // A kernel's first call may be its only one, and WebAssembly is never recompiled in mid-call.
  '--no-liftoff',
  // A running loop that gets the middle compiler's code keeps it, so it waits for the best one's.
  '--no-maglev-osr',
  // So does a loop that it inlines into a caller which runs seldom.
  '--no-maglev-inlining',
  // Most loops over the nodes run once, so each is best compiled soon after it starts.
  '--invocation-count-for-osr=50',
];

/**
 * Fits V8 to an executor. Call it once the code is loaded: under flags given at the start, Node
 * discards the compiled code of its own modules.
 */
export function tuneRuntime(): void {
  // Older releases lack some of the flags.
  if (parseInt(process.versions.node) < 24) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
  // The heap is small, and the sooner a collection ends, the sooner dead arrays are freed. With
  // compiler threads, though, this would make the hang at exit far more likely.
  if (NO_COMPILER_THREADS.every((flag) => process.execArgv.includes(flag))) {
    setFlagsFromString('--no-incremental-marking');
  }
}
