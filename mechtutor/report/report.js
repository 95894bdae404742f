// Plays the report's moving drawing with the notebook's own view, from data in the page.

const packed = JSON.parse(document.getElementById("motion").textContent);
if (packed) {
  const bytes = Uint8Array.from(atob(packed.buffer), (c) => c.charCodeAt(0));
  const state = { page: { ...packed, buffer: bytes }, playing: true, message: "", still: "none" };
  const model = { get: (name) => state[name], on() {} };
  render({ model, el: document.getElementById("live") });
}
