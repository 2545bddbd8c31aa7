// Streamlit sends a box's text only when the box is left, so Escape leaves the box first and closes the dialog next.
export default function () {
  const onKey = (event) => {
    if (event.key !== "Escape" || !event.target.matches?.("textarea, input[type='text'], input[type='number']")) return;
    const dialog = event.target.closest("[role='dialog']");
    if (!dialog || event.target.getAttribute("role") === "combobox") return;
    event.stopImmediatePropagation();
    dialog.focus();
  };
  window.addEventListener("keydown", onKey, { capture: true });
  return () => window.removeEventListener("keydown", onKey, { capture: true });
}
