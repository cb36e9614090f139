<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample for trying xcask. The prices are made up. -->
<catalog>
  <book id="b1" genre="novel" xml:lang="en">
    <title>Moby-Dick</title>
    <author>Herman Melville</author>
    <year>1851</year>
    <price>12.50</price>
  </book>
  <book id="b2" genre="novel" xml:lang="en">
    <title>Middlemarch</title>
    <author>George Eliot</author>
    <year>1871</year>
    <price>14.00</price>
  </book>
  <book id="b3" genre="science" xml:lang="en">
    <title>On the Origin of Species</title>
    <author>Charles Darwin</author>
    <year>1859</year>
    <price>18.25</price>
  </book>
  <book id="b4" genre="novel" xml:lang="fr">
    <title>Les Misérables</title>
    <author>Victor Hugo</author>
    <year>1862</year>
    <price>21.00</price>
  </book>
  <book id="b5" genre="novella" xml:lang="de">
    <title>Die Verwandlung</title>
    <author>Franz Kafka</author>
    <year>1915</year>
    <price>6.50</price>
  </book>
  <book id="b6" genre="novel" xml:lang="ja">
    <title>吾輩は猫である</title>
    <author>夏目漱石</author>
    <year>1905</year>
    <price>9.90</price>
  </book>
  <book id="b7" genre="novel" xml:lang="ru">
    <title>Война и мир</title>
    <author>Лев Толстой</author>
    <year>1869</year>
    <price>24.00</price>
  </book>
  <book id="b8" genre="novel" xml:lang="en">
    <title>Frankenstein</title>
    <author>Mary Shelley</author>
    <year>1818</year>
    <price>7.25</price>
  </book>
  <book id="b9" genre="poetry" xml:lang="en">
    <title>Leaves of Grass</title>
    <author>Walt Whitman</author>
    <year>1855</year>
    <price>11.00</price>
  </book>
  <book id="b10" genre="novel" xml:lang="es">
    <title>Don Quijote</title>
    <author>Miguel de Cervantes</author>
    <year>1605</year>
    <price>19.50</price>
  </book>
  <book id="b11" genre="novel" xml:lang="en">
    <title>Pride &amp; Prejudice</title>
    <author>Jane Austen</author>
    <year>1813</year>
    <price>10.75</price>
  </book>
  <book id="b12" genre="novella" xml:lang="en">
    <title>The Time Machine</title>
    <author>H. G. Wells</author>
    <year>1895</year>
    <price>15.00</price>
  </book>
</catalog>
