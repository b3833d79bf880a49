export interface Point {
  x: number;
  y: number;
}

export interface Circle extends Point {
  radius: number;
}

const PASSES = 20;

/** Moves circles until they are about `gap` apart. */
export function partCircles(circles: Circle[], gap: number): void {
  const fromLeft = [...circles];
  for (let pass = 0; pass < PASSES; pass++) {
    fromLeft.sort((a, b) => a.x - a.radius - (b.x - b.radius));
    if (!partOverlaps(fromLeft, gap)) return;
  }
}

/** One sweep from left to right. Of two circles that touch, the smaller gives more way. */
function partOverlaps(circles: Circle[], gap: number): boolean {
  let moved = false;
  for (let first = 0; first < circles.length; first++) {
    const a = circles[first];
    for (let second = first + 1; second < circles.length; second++) {
      const b = circles[second];
      const apart = a.radius + b.radius + gap;
      const dx = b.x - a.x || 0.01;
      if (dx > apart) break;
      const dy = b.y - a.y;
      if (dx * dx + dy * dy >= apart * apart) continue;
      const push = (apart + gap / 2) / Math.sqrt(dx * dx + dy * dy) - 1;
      const share = (a.radius + gap / 2) / apart;
      a.x -= dx * push * (1 - share);
      a.y -= dy * push * (1 - share);
      b.x += dx * push * share;
      b.y += dy * push * share;
      moved = true;
    }
  }
  return moved;
}
