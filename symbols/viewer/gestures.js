// Mouse, touch and keys on a picture. `target` has drag(dx, dy, aside), zoom(factor, x, y), fit() and click(x, y),
// with x and y in pixels from the picture's upper left corner.

function listen(node, section, target) {
  const pointers = new Map();
  let travelled = 0;
  const place = (event) => {
    const box = node.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const step = (factor) => (factor ? target.zoom(factor, node.clientWidth / 2, node.clientHeight / 2) : target.fit());

  node.onpointerdown = (event) => {
    node.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place(event));
    travelled = pointers.size > 1 ? Infinity : 0;
    if (event.button === 1) event.preventDefault();
  };
  node.onpointermove = (event) => {
    const [x, y] = place(event), last = pointers.get(event.pointerId);
    if (!last) return target.hover?.(x, y);
    const other = [...pointers.values()].find((each) => each !== last);
    pointers.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - last[0], y - last[1]);
    if (other) {
      const apart = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
      target.drag((x - last[0]) / 2, (y - last[1]) / 2, true);
      target.zoom(apart([x, y]) / apart(last), (x + other[0]) / 2, (y + other[1]) / 2);
    } else {
      target.drag(x - last[0], y - last[1], event.shiftKey || event.buttons > 1);
    }
  };
  node.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled < 5 && event.button === 0) target.click(...place(event));
  };
  node.onpointercancel = (event) => pointers.delete(event.pointerId);
  node.oncontextmenu = (event) => event.preventDefault();
  node.addEventListener("wheel", (event) => {
    event.preventDefault();
    target.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), ...place(event));
  }, { passive: false });
  node.onkeydown = (event) => {
    const move = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
    const factor = { "+": 1.4, "-": 0.7, 0: 0 }[event.key];
    if (event.ctrlKey || event.altKey || event.metaKey || (!move && factor === undefined)) return;
    event.preventDefault();
    if (move) target.drag(...move, event.shiftKey);
    else step(factor);
  };
  for (const button of section.querySelectorAll("[data-zoom]")) button.onclick = () => step(Number(button.dataset.zoom));
}
