import { MultiGraph } from 'graphology';
import { Sigma } from 'sigma';
import { growth, LINE_WIDTH, type Painter, type Picture } from './painter.ts';

/** Paints with sigma. Throws where WebGL 2 is missing, and calls `onLost` if it goes away. */
export function createWebglPainter(container: HTMLElement, onLost: () => void): Painter {
  const sigma = new Sigma(new MultiGraph(), container, {
    styles: {
      nodes: {
        x: { attribute: 'x' },
        y: { attribute: 'y' },
        size: { attribute: 'size' },
        color: { attribute: 'color' },
      },
      edges: { size: 0.01, color: { attribute: 'color' }, opacity: { attribute: 'opacity' } },
    },
    settings: {
      allowInvalidContainer: true,
      autoRescale: false,
      itemSizesReference: 'screen',
      // Sigma fades the outer pixel of a line.
      minEdgeThickness: LINE_WIDTH + 0.6,
      renderLabels: false,
      stagePadding: 0,
      zoomToSizeRatioFunction: growth,
    },
  });
  sigma.on('webglContextLost', () => {
    sigma.kill();
    onLost();
  });
  let painted: Picture | undefined;
  return (picture, zoom) => {
    if (picture !== painted) sigma.resize().setGraph(graphOf(picture));
    painted = picture;
    const [x, y] = zoom.invert([picture.width / 2, picture.height / 2]);
    sigma.getCamera().setState({ ...sigma.graphToFramedGraph({ x, y: -y }), ratio: 1 / zoom.k });
  };
}

function graphOf({ dots, lines }: Picture): MultiGraph {
  const graph = new MultiGraph();
  dots.forEach(({ x, y, radius, colour }, at) =>
    graph.addNode(at, { x, y: -y, size: radius, color: colour }),
  );
  for (const { from, to, colour, opacity } of lines)
    graph.addEdge(from, to, { color: colour, opacity });
  return graph;
}
