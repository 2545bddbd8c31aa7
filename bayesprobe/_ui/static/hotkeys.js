// Streamlit's own shortcuts fire behind dialogs, so the outcome keys are handled here.
const GUARDED = "[class*='st-key-act-'] button";

// Whether the middle of an element is on screen, with nothing over it.
function isSeen(element) {
  const box = element?.getClientRects()[0];
  return !!box && element.contains(document.elementFromPoint(box.left + box.width / 2, box.top + box.height / 2));
}

// An outcome is recorded only while the analyst can see which transaction it is for. Otherwise the card is shown.
function mayActOn(button) {
  const card = button.closest(".st-key-card");
  if (!card || (isSeen(card.querySelector("[data-testid='transaction']")) && isSeen(card.querySelector(".bp-arrow")))) return true;
  card.scrollIntoView({ block: card.offsetHeight < window.innerHeight - 80 ? "end" : "center" });
  return false;
}

// The second half of a double click could land on the next suggestion's button.
function onClick(event) {
  const button = event.target.closest?.(GUARDED);
  const byKey = event.detail === 0; // one of the keys below, or Enter on a button that still has the focus
  if (button && (event.detail > 1 || (byKey && !mayActOn(button)))) {
    event.stopImmediatePropagation();
    event.preventDefault();
  }
}

// Once for the page, and never taken off, since a redraw must leave no gap. style.css holds clicks back until then.
function guardClicks() {
  if ("clicksGuarded" in document.documentElement.dataset) return;
  document.addEventListener("click", onClick, { capture: true });
  document.documentElement.dataset.clicksGuarded = "";
}

export default function ({ data }) {
  guardClicks();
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
  if (data.jumps > (window.bayesprobeJumps ?? 0)) {
    if (data.to === "card") document.activeElement?.blur(); // or keys would go on typing into the search box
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
  return () => listening.abort();
}
