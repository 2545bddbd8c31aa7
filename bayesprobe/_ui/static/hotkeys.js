// Streamlit's own shortcuts fire behind dialogs, so the outcome keys are handled here.
const GUARDED = "[class*='st-key-act-'] button";

export default function ({ data }) {
  const onKey = (event) => {
    const typing = event.target.closest?.("input, textarea, select, [contenteditable='true']");
    const covered = document.querySelector("[role='dialog']");
    if (typing || covered || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.repeat) {
      // A held key must not go on to record the next transaction as well.
      if (event.target.closest?.(GUARDED)) event.preventDefault();
      return;
    }
    const action = data.keys[event.key.toLowerCase()];
    if (action) document.querySelector(`[class*='st-key-act-${action}-'] button:enabled`)?.click();
  };
  // The second half of a double click could land on the next suggestion's button.
  const onClick = (event) => {
    if (event.detail > 1 && event.target.closest?.(GUARDED)) {
      event.stopImmediatePropagation();
      event.preventDefault();
    }
  };
  if (data.jumps > (window.bayesprobeJumps ?? 0)) {
    // Once the rest of the screen has been redrawn, or the target would move.
    setTimeout(() => {
      const block = data.to === "card" ? "end" : "center"; // the card ends within the first screenful
      document.querySelector(`.st-key-${data.to}`)?.scrollIntoView({ block, behavior: "smooth" });
    }, 250);
  }
  window.bayesprobeJumps = data.jumps;
  window.bayesprobeHotkeys?.abort();
  const listening = (window.bayesprobeHotkeys = new AbortController());
  document.addEventListener("keydown", onKey, { signal: listening.signal });
  document.addEventListener("click", onClick, { capture: true, signal: listening.signal });
  return () => listening.abort();
}
