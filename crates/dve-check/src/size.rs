//! Numbers of bytes, as people write them.

const UNITS: [char; 4] = ['K', 'M', 'G', 'T'];

/// Reads a number of bytes, written like `512M`, `4G` or `1.5GiB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let bare = upper.strip_suffix("IB").or_else(|| upper.strip_suffix('B')).unwrap_or(&upper);
    let power = UNITS.iter().position(|&unit| bare.ends_with(unit)).map_or(0, |at| at + 1);
    let number = bare[..bare.len() - power.min(1)].trim().parse::<f64>().ok();
    let bytes = number.map(|number| number * 1024_f64.powi(power as i32));
    match bytes {
        Some(bytes) if bytes.is_finite() && bytes >= 1.0 => Ok(bytes as u64),
        _ => Err(format!("`{text}` is not a size; write one like 512M or 4G")),
    }
}

/// `512 MiB`, `1.5 GiB`.
pub fn show_size(bytes: u64) -> String {
    match (bytes.max(1).ilog2() as usize / 10).min(UNITS.len()) {
        0 => format!("{bytes} bytes"),
        power => {
            let number = bytes as f64 / 1024_f64.powi(power as i32);
            format!("{} {}iB", (number * 10.0).round() / 10.0, UNITS[power - 1])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_and_shown() {
        for (text, bytes) in [("512M", 512 << 20), ("4g", 4 << 30), ("1.5GiB", 3 << 29), ("9", 9)] {
            assert_eq!(parse_size(text), Ok(bytes));
            assert_eq!(parse_size(&show_size(bytes).replace("bytes", "")), Ok(bytes));
        }
        for text in ["", "G", "0", "-1M", "lots", "inf", "4X", "é"] {
            assert!(parse_size(text).unwrap_err().contains("not a size"), "{text}");
        }
    }
}
