package sidetrip.patches;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import javax.xml.parsers.ParserConfigurationException;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import sidetrip.build.Patch;
import sidetrip.kernel.SaxParsers;

/** Android's SAX parser is native, so the JVM's reads instead. */
@Patch("android.util.Xml")
public final class Xml {
    private Xml() {}

    public static void parse(String text, ContentHandler handler) throws IOException, SAXException {
        parse(new StringReader(text), handler);
    }

    public static void parse(Reader text, ContentHandler handler) throws IOException, SAXException {
        read(new InputSource(text), handler);
    }

    public static void parse(InputStream bytes, android.util.Xml.Encoding encoding, ContentHandler handler)
            throws IOException, SAXException {
        InputSource source = new InputSource(bytes);
        source.setEncoding(encoding.name().replace('_', '-'));
        read(source, handler);
    }

    private static void read(InputSource source, ContentHandler handler) throws IOException, SAXException {
        try {
            XMLReader reader = new SaxParsers().newSAXParser().getXMLReader();

            reader.setContentHandler(handler);
            reader.parse(source);
        } catch (ParserConfigurationException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
