// A download button. It fetches the file itself, so that it can say why there is none.
const ICON = '<svg viewBox="0 0 24 24" aria-hidden="true"><path d="M12 4v11m-5-5 5 5 5-5M5 16v4h14v-4"/></svg>';
const UNREACHABLE = "BayesProbe cannot be reached. Check that it is still running, and try again.";

function save(content, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 600_000);
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".bp-download");
  if (!root.firstChild) root.innerHTML = `<button type="button">${ICON}<span></span></button><div role="alert"></div>`;
  const [button, message] = root.children;
  const say = (words, tone) => {
    message.textContent = words;
    message.className = words ? `bp-callout bp-${tone}` : "";
  };
  button.className = `bp-${data.look}`;
  button.lastChild.textContent = data.label;
  button.onclick = async () => {
    button.disabled = true;
    say("");
    const slow = setTimeout(() => (button.lastChild.textContent = "Preparing…"), 1000);
    try {
      const response = await fetch(new URL(data.path, location.href));
      if (!response.ok) return say(await response.text(), "error");
      save(await response.blob(), data.name);
      say(JSON.parse(response.headers.get("X-Warnings")).join(" "), "warning");
    } catch {
      say(UNREACHABLE, "error");
    } finally {
      clearTimeout(slow);
      button.lastChild.textContent = data.label;
      button.disabled = false;
    }
  };
}
