// Mouse, touch and keys on the canvas.

const TAP = 5; // pixels: a press that moves less is a click
const SCROLLING = 400; // ms: for so long after the page has scrolled, the wheel goes on scrolling it
const KEY_STEP = 25; // pixels
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_STEP = 1.3;

/** `on` has moved(), held(isHeld), tapped(place, isCoarse), doubled() and fit(). */
function followGestures(canvas, camera, on, signal) {
  const pointers = new Map();
  let travelled = 0;
  let scrolledAt = -Infinity;
  const listen = (name, handle) => canvas.addEventListener(name, handle, { signal, passive: false });
  const placeOf = (event) => {
    const box = canvas.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };

  listen("pointerdown", (event) => {
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, placeOf(event));
    canvas.setPointerCapture(event.pointerId);
    on.held(true);
  });
  listen("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), placeOf(event)];
    if (!before) return;
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    travelled = Math.max(travelled, Math.hypot(dx, dy));
    if (travelled < TAP) return;
    pointers.set(event.pointerId, now);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const gap = (place) => Math.max(Math.hypot(place[0] - other[0], place[1] - other[1]), 1);
      camera.pan(dx / 2, dy / 2);
      camera.zoom(gap(now) / gap(before), [(now[0] + other[0]) / 2, (now[1] + other[1]) / 2]);
    } else if (event.shiftKey || event.buttons & 6) camera.pan(dx, dy);
    else camera.orbit(dx, dy);
    on.moved();
  });
  listen("pointerup", (event) => {
    const isTap = pointers.delete(event.pointerId) && travelled < TAP && event.button === 0;
    if (isTap) on.tapped(placeOf(event), event.pointerType === "touch");
  });
  listen("lostpointercapture", (event) => {
    pointers.delete(event.pointerId);
    on.held(pointers.size > 0);
  });
  listen("mousedown", (event) => event.button === 1 && event.preventDefault()); // or the browser scrolls
  listen("contextmenu", (event) => event.preventDefault());
  listen("dblclick", () => on.doubled());

  document.addEventListener("scroll", (event) => (scrolledAt = event.timeStamp), { signal });
  listen("wheel", (event) => {
    if (event.timeStamp - scrolledAt < SCROLLING && document.activeElement !== canvas) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1); // a touchpad's pinch has Ctrl
    camera.zoom(Math.exp(-clamp(pixels, -200, 200) / 500), placeOf(event));
    on.moved();
  });

  listen("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = ARROWS[event.key]?.map((own) => own * KEY_STEP);
    if (step && event.shiftKey) camera.pan(...step);
    else if (step) camera.orbit(...step);
    else if (event.key === "+" || event.key === "=") camera.zoom(ZOOM_STEP);
    else if (event.key === "-") camera.zoom(1 / ZOOM_STEP);
    else if (event.key !== "Home") return;
    event.preventDefault();
    if (event.key === "Home") on.fit();
    else on.moved();
  });
}
