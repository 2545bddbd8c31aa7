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
    const main = document.querySelector("[data-testid='stMain']");
    const drawerTop = main.scrollTop + document.querySelector(".st-key-drawer")?.getBoundingClientRect().top;
    main.scrollTo({ top: data.to === "drawer" ? drawerTop - main.clientHeight / 2 : 0, behavior: "smooth" });
  }
  window.bayesprobeJumps = data.jumps;
  window.bayesprobeHotkeys?.abort();
  const listening = (window.bayesprobeHotkeys = new AbortController());
  document.addEventListener("keydown", onKey, { signal: listening.signal });
  document.addEventListener("click", onClick, { capture: true, signal: listening.signal });
  return () => listening.abort();
}
