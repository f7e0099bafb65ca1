// The proof viewer. Only the rows in sight exist as elements, and no function recurses, so size and
// depth cost little. Users' text reaches the page through textContent and attributes alone.
(() => {
  "use strict";

  const ROW = 26; // pixels, as in page.css
  const BOX = 30;
  const TALLEST = 8e6; // Browsers cap an element's height. Past this, scrolling is scaled.
  const LEVELS = 12; // A deeper row starts again at the left, and says how deep it is.
  const ROWS_AT_FIRST = 80;
  const MOST_BOXES = 5;
  const LONGEST_LABEL = 300;

  function element(tag, classes, text) {
    const made = document.createElement(tag);
    made.className = classes.replace(/\S+/g, "dlv-$&");
    if (text !== undefined) made.textContent = text;
    return made;
  }

  function button(classes, text, action, name) {
    const made = element("button", classes, text);
    made.type = "button";
    made.onclick = action;
    if (name) made.ariaLabel = made.title = name;
    return made;
  }

  const shortened = (text) =>
    text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL)}\u2026` : text;
  const searchable = (text) => text.toLowerCase().replace(/\s+/g, "");
  const number = (value) => value.toLocaleString("en");

  // The graph as a tree. A row is an edge. Each node unfolds under one edge, its home, which is the
  // nearest to the top; its other edges are links to that one.
  class Outline {
    constructor(data) {
      this.data = data;
      this.top = data.labels.length; // an unseen node, whose premises are the roots
      this.targets = data.premises;
      this.first = [0];
      this.owners = [];
      data.premiseCounts.forEach((count, node) => {
        for (let i = 0; i < count; i++) this.owners.push(node);
        this.first.push(this.owners.length);
      });
      this.first.push(this.owners.length);
      this.home = new Int32Array(this.top).fill(-1);
      this.depth = new Int32Array(this.top + 1).fill(-1);
      this.byDepth = [];
      this.plant(data.roots);
      // No root reaches a cycle that nothing uses, nor what a cut has parted from the rest.
      for (let node = this.top - 1; node >= 0; node--) {
        if (this.home[node] < 0 && this.size(node)) this.plant([node]);
      }
      if (data.focus !== null && this.home[data.focus] < 0) this.plant([data.focus]);
      this.open = new Uint8Array(this.top).fill(1);
      this.everyNode = this.visibleEdges()
        .filter((edge) => this.isHome(edge))
        .map((edge) => this.targets[edge]);
      this.open.fill(0);
      let rows = 0;
      for (const node of this.byDepth) {
        if ((rows += this.size(node)) > ROWS_AT_FIRST) break;
        this.open[node] = 1;
      }
      this.faults = this.everyNode.filter((node) => this.caption(node).kind === "fault");
      for (const fault of this.faults.slice(0, ROWS_AT_FIRST)) this.reveal(fault);
    }

    reveal(node) {
      for (let edge = this.above(this.home[node]); edge >= 0; edge = this.above(edge)) {
        this.open[this.targets[edge]] = 1;
      }
    }

    plant(roots) {
      const visit = (edge) => {
        const node = this.targets[edge];
        if (this.home[node] >= 0) return;
        this.home[node] = edge;
        this.depth[node] = this.depth[this.owners[edge]] + 1;
        this.byDepth.push(node);
      };
      let next = this.byDepth.length;
      for (const root of roots) {
        this.targets.push(root);
        this.owners.push(this.top);
        visit(this.first[this.top + 1]++);
      }
      for (; next < this.byDepth.length; next++) {
        const node = this.byDepth[next];
        for (let edge = this.first[node]; edge < this.first[node + 1]; edge++) visit(edge);
      }
    }

    size(node) {
      return this.first[node + 1] - this.first[node];
    }

    isHome(edge) {
      return this.home[this.targets[edge]] === edge;
    }

    folds(edge) {
      return this.isHome(edge) && this.size(this.targets[edge]) > 0;
    }

    isLast(edge) {
      return edge + 1 === this.first[this.owners[edge] + 1];
    }

    above(edge) {
      return this.owners[edge] === this.top ? -1 : this.home[this.owners[edge]];
    }

    caption(node) {
      const [kind, note, rule] = this.data.captions[this.data.captionOf[node]];
      return { kind, note, rule };
    }

    premises(node) {
      return this.targets.slice(this.first[node], this.first[node + 1]);
    }

    users(node) {
      const users = new Set();
      for (let edge = -1; (edge = this.targets.indexOf(node, edge + 1)) >= 0; ) {
        if (this.owners[edge] !== this.top) users.add(this.owners[edge]);
      }
      return [...users];
    }

    visibleEdges() {
      const rows = [];
      const stack = [];
      const enter = (node) => {
        for (let edge = this.first[node + 1] - 1; edge >= this.first[node]; edge--) stack.push(edge);
      };
      enter(this.top);
      while (stack.length) {
        const edge = stack.pop();
        rows.push(edge);
        if (this.isHome(edge) && this.open[this.targets[edge]]) enter(this.targets[edge]);
      }
      return rows;
    }

    // Facts that are exactly the query come first, then the rest from top to bottom.
    search(query) {
      this.texts ??= this.data.labels.map(searchable);
      const wanted = searchable(query);
      if (!wanted) return [];
      const said = this.data.captions.map(([, note]) => searchable(note).includes(wanted));
      const found = this.everyNode.filter(
        (node) => this.texts[node].includes(wanted) || said[this.data.captionOf[node]],
      );
      const exact = (node) => this.texts[node] === wanted;
      return found.filter(exact).concat(found.filter((node) => !exact(node)));
    }
  }

  // The selected step as a small graph: premises on the left, the steps that use it on the right.
  function neighbourhood(outline, node, go) {
    const { labels } = outline.data;
    const box = (other) => {
      // IRIs differ at their ends, and a box has room for little more.
      const brief = labels[other].replace(/<https?:\/\/[^<>\s]*[/#]/g, "<\u2026");
      const { kind } = outline.caption(other);
      return button(`box ${kind}`, shortened(brief), () => go(other), shortened(labels[other]));
    };
    const column = (nodes) => {
      const made = element("div", "column");
      const shown = nodes.length > MOST_BOXES ? MOST_BOXES - 1 : nodes.length;
      made.append(...nodes.slice(0, shown).map(box));
      if (shown < nodes.length) {
        const more = `and ${number(nodes.length - shown)} more`;
        made.append(button("box", more, () => go(nodes[shown])));
      }
      return made;
    };
    const wires = (count, inward) => {
      const namespace = "http://www.w3.org/2000/svg";
      const svg = document.createElementNS(namespace, "svg");
      const path = svg.appendChild(document.createElementNS(namespace, "path"));
      const height = Math.max(count, 1) * BOX;
      const curves = Array.from({ length: count }, (_, index) => {
        const ends = [(index + 0.5) * BOX, height / 2];
        const [from, to] = inward ? ends : ends.reverse();
        return `M0 ${from}C50 ${from} 50 ${to} 100 ${to}m-8 -4l8 4l-8 4`;
      });
      path.setAttribute("d", curves.join(""));
      svg.setAttribute("viewBox", `0 0 100 ${height}`);
      svg.setAttribute("preserveAspectRatio", "none");
      svg.style.height = `${height}px`;
      svg.ariaHidden = "true";
      return svg;
    };
    const [premises, users] = [outline.premises(node), outline.users(node)].map(column);
    const around = element("div", "around");
    around.append(
      element("span", "caption", premises.children.length ? "rests on" : ""),
      element("span", "caption", "selected"),
      element("span", "caption", users.children.length ? "used by" : ""),
    );
    const parts = [premises, wires(premises.children.length, true), column([node])];
    for (const part of [...parts, wires(users.children.length, false), users]) {
      part.style.gridRow = 2;
      around.append(part);
    }
    const { kind, note, rule } = outline.caption(node);
    const about = element("div", `about ${kind}`);
    if (labels[node].length > 36) about.append(element("span", "label", labels[node]));
    about.append(element("span", "note", note), element("span", "source", rule));
    return [around, about];
  }

  class Viewer {
    constructor(section, data) {
      this.outline = new Outline(data);
      this.isDeep = this.outline.depth.some((depth) => depth >= LEVELS - 1);
      this.matches = [];
      this.matching = new Set();
      this.drawn = new Map();
      this.activeId = `dlv-${Math.random().toString(36).slice(2)}`;
      this.tree = element("div", "tree");
      this.sheet = this.tree.appendChild(element("div", "sheet"));
      this.window = this.sheet.appendChild(element("div", "rows"));
      this.focus = element("div", "focus");
      Object.assign(this.tree, { role: "tree", tabIndex: 0, ariaLabel: data.title });
      this.tree.setAttribute("aria-activedescendant", this.activeId);
      this.tree.onscroll = () => this.draw({ keep: true });
      this.tree.onkeydown = (event) => this.press(event);
      // A notebook would take keys that are meant for us as its own commands.
      section.dataset.lmSuppressShortcuts = "true";
      section.onkeydown = (event) => event.stopPropagation();
      section.querySelector(".dlv-text").replaceWith(this.tools(data), this.tree, this.focus);
      const start = data.focus ?? this.outline.byDepth[0];
      if (start === undefined) return;
      this.outline.open[start] = 1;
      this.go(start);
      // A notebook's output may have no size yet. Later changes must not undo the user's scrolling.
      let wasHidden = !this.tree.clientHeight;
      new ResizeObserver(() => {
        if (wasHidden) this.show(true);
        else this.draw({ keep: true });
        wasHidden = !this.tree.clientHeight;
      }).observe(this.tree, { box: "border-box" });
    }

    tools(data) {
      const tools = element("div", "tools");
      const search = element("input", "search");
      Object.assign(search, { type: "search", placeholder: "Search facts", ariaLabel: "Search" });
      search.spellcheck = false;
      search.oninput = () => this.find(search.value);
      search.onkeydown = (event) => event.key === "Enter" && this.step(event.shiftKey ? -1 : 1);
      this.found = element("span", "found");
      this.found.role = "status";
      this.steppers = [
        button("", "\u2191", () => this.step(-1), "Previous match"),
        button("", "\u2193", () => this.step(1), "Next match"),
      ];
      for (const stepper of this.steppers) stepper.disabled = true;
      tools.append(element("span", "title", data.title), this.found, search, ...this.steppers);
      tools.append(button("", "Unfold all", () => this.foldAll(1)));
      tools.append(button("", "Fold all", () => this.foldAll(0)));
      const { faults } = this.outline;
      if (faults.length) {
        const selected = () => faults.indexOf(this.outline.targets[this.selected]);
        const next = () => this.go(faults[(selected() + 1) % faults.length]);
        tools.append(button("", faults.length > 1 ? "Next fault" : "Show the fault", next));
      }
      return tools;
    }

    find(query) {
      this.matches = this.outline.search(query);
      this.matching = new Set(this.matches);
      this.match = -1;
      for (const stepper of this.steppers) stepper.disabled = !this.matches.length;
      this.found.textContent = query.trim() ? "no match" : "";
      this.step(1);
      this.draw();
    }

    step(direction) {
      const count = this.matches.length;
      if (!count) return;
      this.match = (this.match + direction + count) % count;
      this.found.textContent = `${number(this.match + 1)} of ${number(count)}`;
      this.go(this.matches[this.match]);
    }

    foldAll(open) {
      const { outline } = this;
      outline.open.fill(open);
      let edge = this.selected;
      while (!open && outline.above(edge) >= 0) edge = outline.above(edge);
      this.layOut();
      this.select(edge);
    }

    toggle(edge) {
      this.outline.open[this.outline.targets[edge]] ^= 1;
      this.layOut();
      this.select(edge);
    }

    go(node) {
      this.outline.reveal(node);
      this.layOut();
      this.select(this.outline.home[node], true);
    }

    select(edge, centred = false) {
      this.selected = edge;
      const go = (node) => {
        this.go(node);
        this.tree.focus({ preventScroll: true });
      };
      this.focus.replaceChildren(...neighbourhood(this.outline, this.outline.targets[edge], go));
      this.show(centred);
    }

    press(event) {
      if (event.target !== this.tree || event.altKey || event.ctrlKey || event.metaKey) return;
      const { outline, rows, selected } = this;
      const node = outline.targets[selected];
      const isOpen = outline.folds(selected) && outline.open[node];
      const page = Math.floor(this.tree.clientHeight / ROW);
      const move = (by) => {
        this.select(rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(selected) + by))]);
      };
      const act = () => (outline.folds(selected) ? this.toggle(selected) : this.go(node));
      const action = {
        ArrowDown: () => move(1),
        ArrowUp: () => move(-1),
        PageDown: () => move(page),
        PageUp: () => move(-page),
        End: () => move(rows.length),
        Home: () => move(-rows.length),
        ArrowRight: () => (isOpen ? move(1) : outline.size(node) && act()),
        ArrowLeft: () =>
          isOpen ? act() : outline.above(selected) >= 0 && this.select(outline.above(selected)),
        Enter: act,
        " ": act,
      }[event.key];
      if (!action) return;
      event.preventDefault();
      action();
    }

    layOut() {
      this.rows = this.outline.visibleEdges();
      this.sheet.style.height = `${Math.min(this.rows.length * ROW, TALLEST)}px`;
    }

    // How many pixels of rows pass for one pixel of scrolling.
    scale() {
      const [full, view] = [this.rows.length * ROW, this.tree.clientHeight];
      return full > TALLEST ? (full - view) / (TALLEST - view) : 1;
    }

    show(centred) {
      const { tree } = this;
      const top = this.rows.indexOf(this.selected) * ROW;
      const [from, room] = [tree.scrollTop * this.scale(), tree.clientHeight - ROW];
      if (top < from || top > from + room) {
        const margin = centred ? Math.floor(room / 2 / ROW) * ROW : top < from ? 0 : room;
        tree.scrollTop = (top - margin) / this.scale();
      }
      this.draw();
    }

    // Scrolling and resizing keep the rows that stay, or their focus and selected text would be lost.
    draw({ keep = false } = {}) {
      const { tree, drawn } = this;
      const from = tree.scrollTop * this.scale();
      const first = Math.max(0, Math.floor(from / ROW) - 4);
      const edges = this.rows.slice(first, first + Math.ceil(tree.clientHeight / ROW) + 9);
      this.window.style.top = `${tree.scrollTop + first * ROW - from}px`;
      for (const [edge, row] of drawn) {
        if (keep && edges.includes(edge)) continue;
        row.remove();
        drawn.delete(edge);
      }
      let next = this.window.firstChild;
      for (const edge of edges) {
        if (!drawn.has(edge)) drawn.set(edge, this.window.insertBefore(this.row(edge), next));
        next = drawn.get(edge).nextSibling;
      }
    }

    row(edge) {
      const { outline } = this;
      const node = outline.targets[edge];
      const { kind, note, rule } = outline.caption(node);
      const depth = outline.depth[outline.owners[edge]] + 1;
      const row = element("div", `row ${kind}${this.matching.has(node) ? " match" : ""}`);
      row.role = "treeitem";
      row.ariaLevel = depth + 1;
      row.ariaSelected = edge === this.selected;
      if (edge === this.selected) row.id = this.activeId;
      // A drag that selects text must not lose it to a new drawing.
      row.onclick = () => getSelection().isCollapsed && this.select(edge);
      const levels = depth && ((depth - 1) % LEVELS) + 1;
      for (let level = 0, at = edge; level < levels; level++, at = outline.above(at)) {
        const [middle, last] = level ? ["through", ""] : ["branch", "last"];
        row.prepend(element("span", `wire ${outline.isLast(at) ? last : middle}`));
      }
      if (this.isDeep) {
        row.prepend(element("span", "depth", depth > levels ? `+${number(depth - levels)}` : ""));
      }
      const knob = row.appendChild(element("span", "knob"));
      const only = (action) => (event) => {
        event.stopPropagation();
        action();
        this.tree.focus({ preventScroll: true });
      };
      row.append(element("span", "label", shortened(outline.data.labels[node])));
      if (outline.folds(edge)) {
        row.ariaExpanded = Boolean(outline.open[node]);
        knob.onclick = only(() => this.toggle(edge));
      } else if (outline.size(node)) {
        row.append(button("shared", "shared: go to its proof", only(() => this.go(node))));
      }
      row.append(element("span", "note", shortened(note)));
      if (kind !== "fault") row.append(element("span", "source", shortened(rule)));
      return row;
    }
  }

  // Each output of a notebook runs this once, and takes whichever viewers are still to be made.
  for (const source of document.querySelectorAll(".dlv-proof > script[type='application/json']")) {
    const section = source.parentElement;
    if (section.querySelector(".dlv-text")) new Viewer(section, JSON.parse(source.textContent));
  }
})();
