//! The manual page: the overview, then each command with its flags and example.

use std::io::{self, Write};

use clap_mangen::Man;

type Section = fn(&Man, &mut dyn Write) -> io::Result<()>;

pub fn write(command: clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let overview = Man::new(command.clone());
    overview.render_title(out)?;
    overview.render_name_section(out)?;
    overview.render_synopsis_section(out)?;
    retitled(&overview, Man::render_extra_section, ".SH DESCRIPTION", out)?;
    for subcommand in command.get_subcommands() {
        let page = Man::new(subcommand.clone());
        let heading = format!(".SH \"NEYMAN {}\"", subcommand.get_name().to_uppercase());
        retitled(&page, Man::render_description_section, &heading, out)?;
        retitled(&page, Man::render_synopsis_section, ".PP", out)?;
        retitled(&page, Man::render_options_section, ".SS Options", out)?;
        retitled(&page, Man::render_extra_section, ".PP", out)?;
    }
    Ok(())
}

/// A section of a page of its own, with `heading` for its first heading and later ones a level down.
fn retitled(page: &Man, section: Section, heading: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut roff = Vec::new();
    section(page, &mut roff)?;
    writeln!(out, "{heading}")?;
    for line in String::from_utf8_lossy(&roff)
        .lines()
        .skip_while(|line| !line.starts_with(".SH"))
        .skip(1)
    {
        writeln!(
            out,
            "{}",
            line.replacen(".SH", ".SS", usize::from(line.starts_with(".SH")))
        )?;
    }
    Ok(())
}
