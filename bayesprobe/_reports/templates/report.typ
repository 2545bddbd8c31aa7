#let report = json(bytes(sys.inputs.report))
#let ink = rgb("#1f2937")
#let muted = rgb("#566070")
#let rule = 0.4pt + rgb("#cbd2dc")
#let shade = rgb("#e3e8ef")
#let mono(hash) = text(font: "DejaVu Sans Mono", size: 7pt, hash)

#let ordinary = regex("^[\"(]?[A-Z]?[a-z']+[.,;:)\"]*$")

// An id or a link with no spaces must wrap inside its cell, or the page.
#let breaking(words, from: 60) = {
  if words.len() < from { return words }
  show regex("[^\\s]{" + str(from) + ",}"): word => if word.text.len() < 16 and word.text.contains(ordinary) { word } else {
    word.text.clusters().chunks(4).map(part => box(part.join())).join()
  }
  words
}
#let long-word = regex("[!-~]{60,}")
#let prose(words) = if words.contains(long-word) { breaking(words) } else { words }

#set document(title: "Audit report: " + report.case)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, ligatures: false)
#set par(spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 18mm, top: 20mm, bottom: 20mm),
  header: text(size: 8.5pt, fill: muted, grid(
    columns: (1fr, auto), gutter: 1em, report.case, strong(upper(report.confidentiality)),
  )),
  footer: context text(size: 8.5pt, fill: muted)[
    Last hash #mono(report.last_hash) #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 14pt)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 1): set block(below: 0.8em)

#let labelled(label, words) = [#text(fill: muted, label + ":") #prose(words)]

#let cells-of(row, columns, is-total) = row.cells.zip(columns).map(((words, column)) => {
  let body = if column.breaks_words { breaking(words, from: calc.max(5, int(column.ems / 0.85))) } else { words }
  if is-total { strong(body) } else { body }
})

// A row and its details stay on one page, since an empty first cell spans both.
#let with-details(row, cells) = (
  table.cell(rowspan: 2, breakable: row.is_long, inset: 0pt, []),
  ..cells.map(cell => table.cell(fill: rgb("#f3f5f8"), breakable: row.is_long, cell)),
  table.cell(
    colspan: cells.len(), align: left, stroke: (top: none), breakable: true,
    inset: (x: 4.5pt, top: 3pt, bottom: 6pt),
    row.details.map(detail => labelled(..detail)).join(linebreak()),
  ),
)

#let listing(data) = {
  if data.title != "" { heading(level: 2, data.title) }
  set text(size: 8.5pt)
  set table.cell(breakable: false)
  let has-details = data.rows.any(row => row.details.len() > 0)
  let before(first) = if has-details { (first,) } else { () }
  show table: block.with(breakable: has-details or data.rows.len() > 9 or data.rows.any(row => row.is_long))
  table(
    columns: before(0pt) + data.columns.map(column => column.ems * 1fr),
    align: before(left) + data.columns.map(column => if column.numeric { right } else { left }),
    stroke: (x: none, y: rule),
    inset: before(0pt) + data.columns.map(column => (left: 4.5pt, right: 4.5pt + column.gap * 1em, y: 3.5pt)),
    fill: (_, y) => if y == 0 { shade },
    table.header(..before([]), ..data.columns.map(column => strong(column.label))),
    ..data.rows.enumerate(start: 1).map(((number, row)) => {
      let cells = cells-of(row, data.columns, data.ends_in_total and number == data.rows.len())
      if row.details.len() > 0 { with-details(row, cells) }
      else if row.is_long { (before([]) + cells).map(cell => table.cell(breakable: true, cell)) }
      else { before([]) + cells }
    }).flatten(),
  )
  if data.remark != "" { par(emph(data.remark)) }
}

#let section(data, level) = {
  heading(level: level, prose(data.title))
  for (at, part) in data.blocks.enumerate(start: 1) {
    let leads-in = at < data.blocks.len() and data.blocks.at(at).kind != "paragraph"
    if part.kind == "section" { section(part, level + 1) }
    else if part.kind == "paragraph" { block(sticky: leads-in, prose(part.text)) }
    else if part.kind == "labelled" {
      block(stroke: (left: 1.5pt + muted), inset: (left: 7pt, y: 2pt), [*#part.label.* #prose(part.text)])
    }
    else if part.kind == "points" { list(..part.points.map(prose)) }
    else if part.kind == "table" { listing(part) }
    else {
      block(breakable: false, sticky: level > 1, width: 100%, {
        text(size: 8.5pt, fill: muted, part.caption)
        v(-0.6em)
        align(center, image(bytes(part.svg), format: "svg", width: 92%, alt: part.caption))
      })
    }
  }
}

#text(size: 10pt, fill: muted, tracking: 1pt)[AUDIT REPORT]
#v(-0.6em)
#text(size: 20pt, weight: "bold", breaking(report.case, from: 30))
#v(-0.8em)
#text(size: 9.5pt, report.facts.map(fact => labelled(..fact)).join(h(1.4em)))
#for warning in report.warnings { block(fill: rgb("#fef3c7"), inset: 6pt, width: 100%, text(size: 9.5pt, warning)) }

#let longest = calc.max(..report.headlines.map(headline => headline.amount.clusters().len()))
#grid(
  columns: report.headlines.map(_ => 1fr), inset: 7pt, column-gutter: 5pt,
  fill: (x, _) => if report.headlines.at(x).is_finding { rgb("#fdeee4") } else { rgb("#f3f5f8") },
  ..report.headlines.map(headline => [
    #text(size: 9.5pt, headline.label) \
    #text(size: calc.min(15pt, 760pt / (report.headlines.len() * longest)), weight: "bold", headline.amount) \
    #text(size: 9pt, fill: muted, headline.meaning)
  ]),
)
#{
  set text(size: 10pt)
  set par(leading: 0.55em, spacing: 0.75em)
  show heading: set block(above: 1.05em, below: 0.55em)
  for each in report.first_page { section(each, 2) }
  if report.summary != "" [
    == The analyst's summary
    #prose(report.summary)
  ]
}
#for each in report.body { section(each, 1) }

#block(breakable: false, above: 1.6em)[
  = Sign-off
  #grid(
    columns: (auto, 1fr), gutter: 0.7em, align: horizon,
    [Hash of the inputs], mono(report.first_hash), [Last hash], mono(report.last_hash),
  )
  #table(
    columns: (auto, 1fr, 1fr, 0.5fr), stroke: rule, inset: (x: 6pt, y: 8pt),
    [], [Name], [Signature], [Date],
    ..report.sign_off.map(role => (role, [], [], [])).flatten(),
  )
]

#for each in report.appendices {
  if each.wide { page(flipped: true, section(each, 1)) } else { section(each, 1) }
}
