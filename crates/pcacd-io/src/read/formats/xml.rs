//! Walks an XML document for GraphML and GEXF. Nothing is fetched, and no declared entity is expanded.

use std::fmt::Display;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::listing::Attributes;
use crate::error::{Fault, fault, quoted};
use crate::read::attributes::ValueType;
use crate::read::limits::check_depth;
use crate::read::text::LineCounter;

/// Names come in lower case, without their namespace prefix.
pub(super) enum Step<'a> {
    /// With the element's attributes.
    Open(&'a str, Attributes<'static>),
    /// With the element's own text, without its children's.
    Close(&'a str, &'a str),
}

fn malformed(cause: impl Display) -> Fault {
    fault!(
        malformed,
        "the XML is malformed ({cause}); correct it, or export the file again",
        cause = cause.to_string()
    )
}

/// The name of the first element, if the text starts as XML does.
pub(super) fn root(head: &str) -> Option<String> {
    let mut reader = Reader::from_str(head.trim_start());
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => {
                return Some(tag.local_name().as_ref().to_lowercase());
            }
            Event::Text(text) if !text.trim().is_empty() => return None,
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// A fault that names no line gets that of the step.
pub(super) fn walk(
    text: &str,
    mut visit: impl FnMut(Step) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut reader, mut lines) = (Reader::from_str(text), LineCounter::new(text));
    reader.config_mut().expand_empty_elements = true;
    // The text of the open element, and of those around it.
    let (mut content, mut outer) = (String::new(), Vec::new());
    loop {
        let line = lines.line_at(reader.buffer_position() as usize);
        let step = match reader.read_event() {
            Err(cause) => Err(malformed(cause)),
            Ok(Event::Start(tag)) => {
                outer.push(std::mem::take(&mut content));
                check_depth(outer.len()).and_then(|()| {
                    visit(Step::Open(
                        &tag.local_name().as_ref().to_ascii_lowercase(),
                        attributes(&tag, line)?,
                    ))
                })
            }
            Ok(Event::End(tag)) => {
                let own = std::mem::replace(&mut content, outer.pop().unwrap_or_default());
                visit(Step::Close(&tag.local_name().as_ref().to_ascii_lowercase(), &own))
            }
            Ok(Event::Text(text)) => {
                content.push_str(&text);
                continue;
            }
            Ok(Event::CData(text)) => {
                content.push_str(&text);
                continue;
            }
            Ok(Event::GeneralRef(name)) => {
                let entity = format!("&{};", &*name);
                let text = quick_xml::escape::unescape(&entity).map_err(|_| {
                    fault!(
                        unknown_entity,
                        "the entity {entity} is not one of XML's own; write out its text",
                        entity = quoted(&entity)
                    )
                });
                text.map(|text| content.push_str(&text))
            }
            Ok(Event::Eof) if outer.is_empty() => return Ok(()),
            Ok(Event::Eof) => {
                Err(fault!(cut_short, "the file ends inside an element; check that it is complete"))
            }
            Ok(_) => Ok(()),
        };
        step.map_err(|fault| fault.at(line))?;
    }
}

fn attributes(tag: &BytesStart, line: usize) -> Result<Attributes<'static>, Fault> {
    let mut record = Attributes::at(line);
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(malformed)?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
        record.push(attribute.key.as_ref().to_owned(), value.into_owned());
    }
    Ok(record)
}

/// An element whose attributes are still being gathered.
pub(super) enum Item<'a> {
    Node(String, Attributes<'a>),
    Edge([String; 2], Attributes<'a>),
}

impl<'a> Item<'a> {
    /// Starts a `node` or an `edge` with these attributes.
    pub(super) fn open(name: &str, mut tag: Attributes<'a>) -> Result<Self, Fault> {
        // A key with a prefix belongs to the writer.
        let own = tag.entries.iter_mut().filter(|own| own.0 != "id" && !own.0.contains([':', '.']));
        own.for_each(|own| own.2 = Some(ValueType::Text));
        Ok(match name {
            "node" => Self::Node(tag.require("id")?.into(), tag),
            _ => Self::Edge([tag.require("source")?.into(), tag.require("target")?.into()], tag),
        })
    }

    pub(super) fn record(&mut self) -> &mut Attributes<'a> {
        let (Self::Node(_, record) | Self::Edge(_, record)) = self;
        record
    }

    /// Adds it to the listing, with those `defaults` (class, name, value) that it does not override.
    pub(super) fn close(
        mut self,
        defaults: &'a Defaults,
        listing: &mut super::listing::Listing,
    ) -> Result<(), Fault> {
        let class = if matches!(self, Self::Node(..)) { "node" } else { "edge" };
        for [_, name, value] in
            defaults.iter().filter(|default| default[0] == class || default[0] == "all")
        {
            self.record().push(name, value);
        }
        match self {
            Self::Node(id, record) => listing.node(&id, &record),
            Self::Edge([source, target], record) => {
                listing.edge([&source, &target], &record);
                Ok(())
            }
        }
    }
}

pub(super) type Defaults = Vec<[String; 3]>;
