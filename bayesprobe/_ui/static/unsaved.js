// A click on a download can reach the server before the text that was just typed. So the click is held back, what was
// typed is saved, and the click is made again once the server shows it as saved.
const DOWNLOAD = ".st-key-report-downloads button";

export default function ({ data }) {
  const plain = (text) => text.replace(/\s+/g, " ").trim();
  const isUnsaved = () =>
    Object.entries(data.saved).some(([key, saved]) => {
      const box = document.querySelector(`.st-key-${key} :is(input, textarea)`);
      return box && plain(box.value) !== plain(saved);
    });
  const onClick = (event) => {
    const button = event.target.closest?.(DOWNLOAD);
    if (!button || !isUnsaved()) return;
    event.stopImmediatePropagation();
    event.preventDefault();
    window.bayesprobeWanted = { label: button.innerText, until: Date.now() + 60_000 };
    setTimeout(() => document.querySelector(".st-key-save-details button")?.click(), 50);
  };
  const wanted = window.bayesprobeWanted;
  if (wanted && !isUnsaved()) {
    window.bayesprobeWanted = null;
    const again = () => [...document.querySelectorAll(DOWNLOAD)].find((each) => each.innerText === wanted.label)?.click();
    if (Date.now() < wanted.until) setTimeout(again, 300);
  }
  window.bayesprobeUnsaved?.abort();
  const listening = (window.bayesprobeUnsaved = new AbortController());
  document.addEventListener("click", onClick, { capture: true, signal: listening.signal });
  return () => listening.abort();
}
