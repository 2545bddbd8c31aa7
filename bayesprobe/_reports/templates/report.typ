#let report = json(bytes(sys.inputs.report))
#let ink = rgb("#1f2937")
#let muted = rgb("#566070")
#let rule = 0.4pt + rgb("#cbd2dc")
#let ordinary = regex("^([A-Z(]?[a-z]+[.,;:)]*|[0-9,]+[.][0-9]{2})$")
#let mono(hash) = text(font: "DejaVu Sans Mono", size: 7pt, hash)

#set document(title: "Audit report: " + report.case)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, ligatures: false)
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
#show heading.where(level: 2): set text(size: 11pt)

#let listing(data) = {
  heading(level: 2, data.title)
  if data.rows.len() > 0 {
    set text(size: 8.5pt)
    // An id or a link with no spaces must wrap inside its cell.
    show regex("[!-~]{11,}"): word => if word.text.len() < 16 and word.text.contains(ordinary) { word } else {
      word.text.clusters().chunks(5).map(part => box(part.join())).join()
    }
    table(
      columns: data.columns.map(column => column.width * 1fr),
      align: data.columns.map(column => if column.numeric { right } else { left }),
      stroke: (x: none, y: rule),
      inset: (x: 4.5pt, y: 3.5pt),
      fill: (_, y) => if y == 0 { rgb("#eef1f5") },
      table.header(..data.columns.map(column => strong(column.label))),
      ..data.rows.flatten().map(cell => table.cell(breakable: cell.len() > 400, cell)),
    )
  }
  if data.remark != "" { par(emph(data.remark)) }
}

#text(size: 10pt, fill: muted, tracking: 1pt)[AUDIT REPORT]
#v(-0.7em)
#text(size: 20pt, weight: "bold", report.case)
#v(-0.6em)
#text(size: 9.5pt, grid(
  columns: (auto, 1fr, auto, 1fr), column-gutter: 0.9em, row-gutter: 0.5em,
  ..report.facts.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
))
#for warning in report.warnings { block(fill: rgb("#fef3c7"), inset: 7pt, width: 100%, warning) }

#grid(
  columns: (1fr, 1fr, 1fr), inset: 8pt, column-gutter: 6pt,
  fill: (x, _) => if x == 0 { rgb("#fdeee4") } else { rgb("#f3f5f8") },
  ..report.headlines.map(headline => [
    #text(size: 9.5pt, headline.label) \
    #text(size: if headline.amount.len() > 18 { 11pt } else { 15pt }, weight: "bold", headline.amount) \
    #text(size: 8.5pt, fill: muted, headline.meaning)
  ]),
)
#if report.sample.len() > 0 {
  block(stroke: rule, inset: 8pt, width: 100%, [*From the random sample.* #report.sample.join(parbreak())])
}
#for sentence in report.results { par(sentence) }
#if report.summary != "" [
  == The analyst's summary
  #report.summary
]
#for picture in report.pictures {
  block(breakable: false, width: 100%, {
    text(size: 9pt, fill: muted, picture.caption)
    v(-0.5em)
    align(center, image(bytes(picture.svg), format: "svg", width: 92%))
  })
}
#pagebreak(weak: true)

#for (index, section) in report.sections.enumerate() {
  let body = {
    heading(level: 1, str(index + 1) + ". " + section.title)
    for paragraph in section.paragraphs { par(paragraph) }
    for data in section.tables { listing(data) }
  }
  if section.wide { page(flipped: true, body) } else { body }
}

#grid(
  columns: (auto, 1fr), gutter: 0.7em, align: horizon,
  [Hash of the inputs], mono(report.first_hash), [Last hash], mono(report.last_hash),
)

#block(breakable: false)[
  = Sign-off
  #table(
    columns: (auto, 1fr, 1fr, 0.5fr), stroke: rule, inset: (x: 6pt, y: 10pt),
    [], [Name], [Signature], [Date],
    ..report.sign_off.map(role => (role, [], [], [])).flatten(),
  )
]
