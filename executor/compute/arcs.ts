// Counts the arcs at each end. One loop for each type, as V8 slows a loop that meets several.
export function countNear(near: Uint16Array, counts: Uint32Array): void {
  for (let i = 0; i < near.length; i++) counts[near[i]]++;
}

export function countFar(far: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < far.length; i++) counts[far[i]]++;
}
