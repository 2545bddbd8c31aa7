// Shows an SVG of our own making, in which any of a user's text is already escaped.
export default function ({ data, parentElement }) {
  const picture = new DOMParser().parseFromString(data, "image/svg+xml").documentElement;
  parentElement.querySelector(".bp-drawing").replaceChildren(picture);
}
