// Helpers for the document. element and drawing come from viewer.js.

export function find(selector) {
  return document.querySelector(selector);
}

// setText leaves equal text alone, which keeps a selection and spares a screen reader.
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function setList(list, texts) {
  list.replaceChildren(...texts.map(text => element("li", {}, text)));
}

export function setStatus(node, status) {
  node.className = `status ${status}`;
  setText(node, status);
}

// attempt runs an action, and says in a place why it failed. In a form it also marks the field at fault.
export async function attempt(place, action, form = null) {
  place.textContent = "";
  for (const field of form?.elements ?? []) field.ariaInvalid = null;
  try {
    await action();
  } catch (problem) {
    place.textContent = problem.message;
    const field = problem.parameter && form?.elements.namedItem(problem.parameter);
    if (!field) return;
    field.ariaInvalid = "true";
    field.closest("details")?.setAttribute("open", "");
    field.focus();
  }
}

export function fieldsOf(form) {
  return Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, value.trim()]));
}

// Rows keeps a list's elements from one update to the next, so that the keyboard's focus stays.
export class Rows {
  // makeRow returns { node, update(item) }.
  constructor(list, keyOf, makeRow) {
    Object.assign(this, { list, keyOf, makeRow, rows: new Map() });
  }

  show(items) {
    const keys = new Set(items.map(this.keyOf));
    for (const [key, row] of this.rows) {
      if (keys.has(key)) continue;
      row.node.remove();
      this.rows.delete(key);
    }
    const focused = document.activeElement;
    items.forEach((item, place) => {
      const key = this.keyOf(item);
      if (!this.rows.has(key)) this.rows.set(key, this.makeRow(item));
      const { node, update } = this.rows.get(key);
      update(item);
      if (this.list.children[place] !== node) this.list.insertBefore(node, this.list.children[place] ?? null);
    });
    if (focused !== document.activeElement) focused.focus({ preventScroll: true });
  }
}

// Pager walks a list by its cursors.
export class Pager {
  constructor(nav, onTurn) {
    Object.assign(this, { nav, trail: [], next: null });
    this.newer = nav.querySelector(".newer");
    this.older = nav.querySelector(".older");
    this.newer.onclick = () => {
      this.trail.pop();
      onTurn();
    };
    this.older.onclick = () => {
      if (this.next) this.trail.push(this.next);
      this.next = null;
      onTurn();
    };
  }

  get cursor() {
    return this.trail.at(-1);
  }

  rewind() {
    this.trail = [];
  }

  show(next) {
    this.next = next;
    // A button that is truly disabled would drop the focus.
    this.newer.ariaDisabled = String(!this.cursor);
    this.older.ariaDisabled = String(!next);
    this.nav.hidden = !this.cursor && !next;
  }
}
