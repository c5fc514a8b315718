// Which parts of the view are taken, and which a route runs through, on a coarse grid.

const CELL = 6;
const ASKEW_COST = 10;

class Room {
  constructor(size) {
    this.size = size;
    this.taken = new Set();
    this.driven = new Set();
  }
  drive(points) {
    const view = L.bounds([0, 0], this.size);
    for (let index = 1; index < points.length; index++) {
      const [from, to] = L.LineUtil.clipSegment(points[index - 1], points[index], view) || [];
      if (!from) continue;
      const angle = Math.atan2(to.y - from.y, to.x - from.x);
      for (const cell of this.cells(from.add(to).divideBy(2), from.distanceTo(to), 0, angle)) this.driven.add(cell);
    }
  }
  *cells(centre, width, height, angle) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let along = -width / 2; along <= width / 2; along += CELL / 2) {
      for (let across = -height / 2; across <= height / 2; across += CELL / 2) {
        const x = centre.x + along * cos - across * sin;
        const y = centre.y + along * sin + across * cos;
        const inside = x >= 0 && y >= 0 && x <= this.size.x && y <= this.size.y;
        yield inside ? Math.floor(x / CELL) * 10000 + Math.floor(y / CELL) : null;
      }
    }
  }
  take(centre, width, height, angle = 0) {
    for (const cell of this.cells(centre, width, height, angle)) this.taken.add(cell);
  }
  claim(centre, width, height, angle = 0) {
    for (const cell of this.cells(centre, width, height, angle)) {
      if (cell === null || this.taken.has(cell)) return false;
    }
    this.take(centre, width, height, angle);
    return true;
  }
  claimBeside(point, width, height, gap) {
    const [across, down] = [gap + width / 2, gap + height / 2];
    const [near, low] = [across - gap / 3, down - gap / 3];
    const sides = [[across, 0], [-across, 0], [0, -down], [0, down], [near, -low], [-near, -low], [near, low], [-near, low]];
    const hiding = (centre) => [...this.cells(centre, width, height, 0)].filter((cell) => this.driven.has(cell)).length;
    return sides
      .map((side) => ({ centre: point.add(side), cost: hiding(point.add(side)) + (side[0] && side[1] ? ASKEW_COST : 0) }))
      .sort((a, b) => a.cost - b.cost)
      .find(({ centre }) => this.claim(centre, width, height))?.centre;
  }
}
