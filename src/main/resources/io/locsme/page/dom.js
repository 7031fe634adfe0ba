// Changes the document in place, and never parses text as HTML.

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent
 * @param {Tag} tag
 */
export function add(parent, tag, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

/** @param {Node} node */
function holdsSelection(node) {
  const selection = getSelection();
  return (
    selection?.isCollapsed === false && (node.contains(selection.anchorNode) || node.contains(selection.focusNode))
  );
}

/**
 * Text in which a selection starts or ends stays as it is, so that it can be copied. It is set in
 * italics while it is out of date.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  const differs = element.textContent !== text;
  const held = differs && holdsSelection(element);
  element.classList.toggle("held", held);
  if (differs && !held) {
    element.textContent = text;
  }
}

/** @type {WeakMap<Element, Map<string, Element>>} */
const childrenByKey = new WeakMap();

/**
 * Gives a parent one child for each item, in order. An item keeps its element, and one that holds
 * the focus or a selection is never moved, since it would lose them.
 * @template T
 * @param {Element} parent
 * @param {string} tag
 * @param {T[]} items
 * @param {(item: T, place: number) => string} keyOf
 * @param {(element: HTMLElement, item: T) => void} fill
 */
export function sync(parent, tag, items, keyOf, fill) {
  const before = childrenByKey.get(parent) ?? new Map();
  /** @type {Map<string, Element>} */
  const after = new Map();
  items.forEach((item, place) => {
    const own = keyOf(item, place);
    const key = after.has(own) ? `${own} ${place}` : own;
    const element = before.get(key) ?? document.createElementNS(parent.namespaceURI, tag);
    before.delete(key);
    after.set(key, element);
    fill(element, item);
  });
  for (const gone of before.values()) {
    gone.remove();
  }
  let next = parent.firstElementChild;
  for (const element of after.values()) {
    const pinned = element.contains(document.activeElement) || holdsSelection(element);
    while (pinned && next && next !== element) {
      const passed = next;
      next = next.nextElementSibling;
      passed.remove(); // it comes back in its turn
    }
    if (element === next) {
      next = next.nextElementSibling;
    } else {
      parent.insertBefore(element, next);
    }
  }
  childrenByKey.set(parent, after);
}

/**
 * A list with one item for each text.
 * @param {Element} list
 * @param {[key: string, text: string][]} texts
 */
export function showTexts(list, texts) {
  sync(
    list,
    "li",
    texts,
    ([key]) => key,
    (item, [, text]) => setText(item, text),
  );
}
